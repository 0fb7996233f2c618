MATCH ()-[:<table>]->() RETURN 1 LIMIT 1

MATCH ()-[:<table>]->(:<end>) RETURN 1 LIMIT 1

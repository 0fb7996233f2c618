CALL show_connection('<table>') RETURN DISTINCT `source table name`

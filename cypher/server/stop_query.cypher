SHOW TRANSACTIONS YIELD transactionId AS id, metaData
WHERE metaData.onomast_query = $mark
TERMINATE TRANSACTIONS id YIELD message
RETURN message

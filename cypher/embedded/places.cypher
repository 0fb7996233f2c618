UNWIND $keys AS wanted MATCH (n:<table> {key: wanted}) RETURN offset(id(n))

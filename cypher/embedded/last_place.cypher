MATCH (n:<table>) RETURN max(offset(id(n)))

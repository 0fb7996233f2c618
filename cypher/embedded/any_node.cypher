MATCH (n:<table>) RETURN n.key LIMIT 1

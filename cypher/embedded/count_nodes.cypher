MATCH (n:<table>) RETURN count(*)

MATCH (n:<table>) RETURN <values>

MATCH (n:<table>) WHERE offset(id(n)) >= $first AND offset(id(n)) <= $last RETURN n.*

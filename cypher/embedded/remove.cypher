MATCH (n:<table>) WHERE <marked> DETACH DELETE n

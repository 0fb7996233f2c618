// A candidate pair whose co-authors are a candidate pair too. Once those are linked, they speak for this pair.
MATCH (a:Authority {key: $key})-[:CANDIDATE]->(b:Authority),
      (a)-[:WROTE_WITH]-(x:Authority)-[:CANDIDATE]-(y:Authority)-[:WROTE_WITH]-(b)
RETURN a.key, b.key, x.key, y.key, x.heading, y.heading

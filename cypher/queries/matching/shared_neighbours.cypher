// What each candidate pair has in common, and how many authorities hold it: the fewer, the stronger the evidence.
// A neighbour that very many have, such as a large publisher, is no evidence and is left out.
// It is asked for each label of neighbour in turn, since Ladybug runs out of memory when `f` may have several.
MATCH (a:Authority {key: $key})-[:CANDIDATE]->(b:Authority),
      (a)-[:HAS]->(f:<table>)<-[:HAS]-(b)
WITH a.key AS own, b.key AS other, f.key AS neighbour, f.holders AS holders
WHERE holders <= $max_holders
RETURN own, other, neighbour, holders

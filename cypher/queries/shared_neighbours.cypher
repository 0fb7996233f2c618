// Both ends are walked outwards, so a hub is never expanded; past the cap it says nothing and is left out.
MATCH (a:Authority {key: $key})-[:HAS]->(x:Feature)
WHERE x.holders > 1 AND x.holders <= $hub
WITH a.key AS own, $other AS partner, collect(x.key) AS mine
MATCH (b:Authority {key: partner})-[:HAS]->(y:Feature)
WHERE y.key IN mine
RETURN own, partner, y.key, y.holders

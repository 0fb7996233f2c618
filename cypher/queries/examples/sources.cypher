// How many authority records each library has.
MATCH (a:Authority)
RETURN a.source AS source, count(*) AS records
ORDER BY source

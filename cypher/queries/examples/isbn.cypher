// The contributors of the titles with an ISBN of 13 digits.
// $isbn = '978-0-670-03779-7'
MATCH (:Isbn {key: replace($isbn, '-', '')})<-[:HAS_ISBN]-(t:Title)
OPTIONAL MATCH (t)<-[r:CONTRIBUTED_TO]-(a:Authority)
RETURN t.key AS record, t.title AS title, a.key AS authority, a.heading AS heading, r.role AS role
ORDER BY record, authority

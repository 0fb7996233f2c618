// Keys that may end in the `.0` of a number that a spreadsheet program took for a fraction.
MATCH (r:OnomastAuthority)
WHERE r.key STARTS WITH $prefix AND r.key CONTAINS '.0' AND r.key ENDS WITH '0'
RETURN r.key

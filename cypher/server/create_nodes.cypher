UNWIND $rows AS row
CREATE (:<table> {<properties>})

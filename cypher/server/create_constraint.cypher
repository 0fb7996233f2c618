CREATE CONSTRAINT onomast_<table>_key IF NOT EXISTS FOR (n:<table>) REQUIRE n.key IS UNIQUE

CREATE INDEX onomast_<table>_<column> IF NOT EXISTS FOR (n:<table>) ON (n.<column>)

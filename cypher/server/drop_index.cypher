DROP INDEX onomast_<table>_<column> IF EXISTS

DROP CONSTRAINT onomast_<table>_key IF EXISTS

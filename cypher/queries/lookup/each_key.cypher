// Put before a query about one key, to run it for many.
UNWIND $keys AS each_key

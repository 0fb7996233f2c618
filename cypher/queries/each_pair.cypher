// Put before a query about one pair, to run it for many. Ladybug uses its index only for plain variables.
UNWIND $keys AS each_pair
WITH each_pair.key AS each_key, each_pair.other AS each_other

// Whether a node's bit is set in the list `$bitmap`.
(list_extract($bitmap, offset(id(<node>)) / <bits> + 1) >> (offset(id(<node>)) % <bits>)) & 1 = 1

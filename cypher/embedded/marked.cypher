// Whether a node's bit is set in the list `$marks`.
(list_extract($marks, offset(id(<node>)) / <bits> + 1) >> (offset(id(<node>)) % <bits>)) & 1 = 1

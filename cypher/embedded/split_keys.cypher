string_split($keys, '\n')

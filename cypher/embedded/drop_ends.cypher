ALTER TABLE <table> DROP FROM <start> TO <end>

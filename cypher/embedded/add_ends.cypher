ALTER TABLE <table> ADD IF NOT EXISTS FROM <start> TO <end>

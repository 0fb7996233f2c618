CREATE REL TABLE IF NOT EXISTS <table> (FROM <start> TO <end><properties>)

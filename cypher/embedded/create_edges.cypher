CREATE REL TABLE IF NOT EXISTS <table> (<ends><properties>)

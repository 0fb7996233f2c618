COPY <table> FROM $rows (from = '<start>', to = '<end>')

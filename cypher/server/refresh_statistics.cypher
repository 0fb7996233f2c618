CALL db.prepareForReplanning(600)

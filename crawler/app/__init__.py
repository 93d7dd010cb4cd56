"""`coterie ui`: a page in the browser over the engine, studies and the report's map."""

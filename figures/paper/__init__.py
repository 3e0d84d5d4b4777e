"""The paper's figures and tables, and the accuracy page's. Start them with regenerate.py."""

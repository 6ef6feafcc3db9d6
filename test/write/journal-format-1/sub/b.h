old b

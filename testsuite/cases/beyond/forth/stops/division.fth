: share / ; \ stops
5 0 share .

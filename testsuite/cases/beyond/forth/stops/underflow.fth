: drops 0 ?do drop loop ; \ stops
1 2 3 drops

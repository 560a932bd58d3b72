defer later
later \ stops

key
[if] 1 . [then] \ error

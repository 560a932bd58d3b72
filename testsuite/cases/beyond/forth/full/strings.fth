s" needle in hay" s" in" search . type space s" ab" s" b" compare . s" pad   " -trailing nip .
s\" tab\there" 3 /string type cr

require random.fs
include twice.inc
require twice.inc
s" twice.inc" included
3 twice .  7 seed !  100 random . 100 random . rnd . cr

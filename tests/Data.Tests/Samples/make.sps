* Writes long-strings.sav, with the records that haven cannot write. Usage, from here: pspp make.sps   (Debian: pspp).
SET LOCALE='windows-1252'.
DATA LIST LIST /occupation (A20) short (A3) income (F8.0) rating (F2.0).
BEGIN DATA
"boulanger à façon" a 5 1
refused x -9 99
unknown b -1000 7
welder a 0 2
END DATA.
STRING essay (A600).
COMPUTE essay = CONCAT(RPAD("a", 254, "a"), "bcd", RPAD("e", 300, "e"), occupation).
MISSING VALUES occupation ("refused", "unknown") short ("x") income (LO THRU -1) rating (6 THRU 8, 99).
VALUE LABELS occupation "welder" "Welders and cutters" "boulanger à façon" "Bakers" /short "a" "First" /rating 1 "Good" 2 "Bad".
DOCUMENT Made-up values.
SAVE OUTFILE='long-strings.sav'.

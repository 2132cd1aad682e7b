/* The scanner of calc.y. Build both with: bison -d calc.y && flex calc.l && cc calc.tab.c lex.yy.c */

%option noyywrap nounput noinput

%{
#include <stdlib.h>
#include "calc.tab.h"
%}

DIGITS  [0-9]+

%%

{DIGITS}("."{DIGITS})?  { yylval.value = atof(yytext); return NUMBER; }
"let"                   { return LET; }
[a-z]                   { yylval.letter = yytext[0] - 'a'; return VARIABLE; }
[ \t\r]+                { /* skip */ }
"#".*                   { /* a comment */ }
.|\n                    { return yytext[0]; }

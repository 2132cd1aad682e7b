/* A Bison calculator: precedence, a mid-rule action, and an error rule that skips to the next line. */

%{
#include <stdio.h>

int yylex(void);
void yyerror(const char *message);

static double variables[26];
%}

%union {
    double value;
    int letter;
}

%token <value> NUMBER
%token <letter> VARIABLE
%token LET "let"
%type <value> expr

%left '+' '-'
%left '*' '/'
%precedence NEGATE

%%

lines
    : %empty
    | lines line
    ;

line
    : '\n'
    | expr '\n'                 { printf("%g\n", $1); }
    | "let" VARIABLE            { printf("%c = ", 'a' + $2); }
      '=' expr '\n'             { printf("%g\n", variables[$2] = $5); }
    | error '\n'                { yyerrok; }
    ;

expr
    : NUMBER
    | VARIABLE                  { $$ = variables[$1]; }
    | expr '+' expr             { $$ = $1 + $3; }
    | expr '-' expr             { $$ = $1 - $3; }
    | expr '*' expr             { $$ = $1 * $3; }
    | expr '/' expr             { $$ = $1 / $3; }
    | '-' expr %prec NEGATE     { $$ = -$2; }
    | '(' expr ')'              { $$ = $2; }
    ;

%%

static int failed;

void yyerror(const char *message)
{
    fprintf(stderr, "%s\n", message);
    failed = 1;
}

int main(void)
{
    return yyparse() || failed;
}

" pixplan layout, panel and board files. Words are coloured by their place, so new ones need no entry.
if exists('b:current_syntax')
  finish
endif

" Where two patterns start at the same place, the later one wins.
syntax match pixplanWord /\<\h[[:alnum:]_-]*/
syntax match pixplanConstant /\<\%(true\|false\|on\|off\)\>-\@!/
syntax match pixplanStatement /\%(\%(\\\n\)\@2<!\_^\s*\|[{;]\s*\)\@80<=\h[[:alnum:]_.-]*/
syntax match pixplanKeyword /=\@1<!\<\%(if\|else\|for\|in\|from\|list\|of\)\>-\@!/
syntax match pixplanKey /\<\h[][[:alnum:]_.-]*\ze\s*==\@!/
syntax match pixplanDeclared /\<\h[[:alnum:]_.-]*:\s*/ nextgroup=pixplanType
syntax match pixplanType /\h\w*/ contained
syntax match pixplanNumber /\<\d\%(\k\|\.\d\)*\%(%[[:alnum:](]\@!\)\=/
syntax match pixplanColor /#\x\+\>/
syntax match pixplanCall /\<\h\w*\ze(/
syntax match pixplanOperator /\<\%(if\|else\|and\|or\|not\)\>/ contained
syntax match pixplanComment "//.*" contains=@Spell

syntax region pixplanString start=/"/ end=/"/ end=/$/ contains=pixplanHole,pixplanEscape
syntax match pixplanRawString /\<r#".\{-}"#\|\<r"[^"]*"/
syntax region pixplanHole matchgroup=pixplanEscape start=/{/ end=/\%(:[^ }"][^}"]*\)\=}/ end=/$/ contained contains=@pixplanExpression
syntax match pixplanEscape /{{\|}}\|\\u{\x*}\|\\./ contained
syntax region pixplanBranch start=/{/ end=/}/ contained contains=@pixplanExpression
syntax region pixplanGroup start=/[[(]/ end=/[])]/ contains=@pixplanExpression,pixplanDeclared,pixplanComment
syntax cluster pixplanExpression contains=pixplanConstant,pixplanNumber,pixplanColor,pixplanCall,pixplanOperator,pixplanString,pixplanRawString,pixplanGroup,pixplanBranch

highlight default link pixplanStatement Statement
highlight default link pixplanKeyword Keyword
highlight default link pixplanOperator Keyword
highlight default link pixplanKey Identifier
highlight default link pixplanDeclared Identifier
highlight default link pixplanType Type
highlight default link pixplanConstant Boolean
highlight default link pixplanNumber Number
highlight default link pixplanColor Constant
highlight default link pixplanCall Function
highlight default link pixplanComment Comment
highlight default link pixplanString String
highlight default link pixplanRawString String
highlight default link pixplanEscape Special

let b:current_syntax = 'pixplan'

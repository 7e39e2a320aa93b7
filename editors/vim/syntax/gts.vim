" Vim syntax file for gts and AltaRica 3.0 models.
if exists("b:current_syntax")
  finish
endif

syntax match gtsOperator /\v:\=:?|-\>|\.\.|[-+*/<>=#!?&|]/
syntax match gtsNumber /\v(<\d+(\.\d+|\.\.@!)?|[[:alnum:]_.]@1<!\.\d+)([eE][-+]?\d+)?/

syntax keyword gtsKeyword if then else switch case default skip hide and or not
syntax keyword gtsStructure class block end event parameter observer extends clones embeds
syntax keyword gtsStructure transition assertion
syntax keyword gtsType Boolean Integer Real Symbol
syntax keyword gtsConstant true false CATASTROPHIC HAZARDOUS MAJOR MINOR NO_EFFECT EULER HEUN RK4

" These words are ordinary names elsewhere. Of two matches, the later wins.
syntax match gtsSpecial /\v\.@1<!<(main|owner|time)>/
syntax match gtsStructure /\v\.@1<!<(domain|record|package|operator|hazard|signal)>\ze\s+(%(and|or|then|else|do|as|end)>)@!\K/
syntax match gtsStructure /\v\.@1<!<(flight|limit|scenario)>\ze\s+(%(and|or|then|else|do|as|end)>)@!\K/
syntax match gtsStructure /\v\.@1<!<(dynamics)>(\s*[.,;:=([])@!/
syntax match gtsKeyword /\v\.@1<!<(include)>\ze\s*"/
syntax match gtsKeyword /\v\.@1<!<(for)>\ze\s+\k+\s+in>/
syntax match gtsKeyword /\v([[:alnum:]_)\]]\s)@2<=<(in|do|as)>\ze(\s+(%(and|or|then|else)>|\(%(reset|init)>)@!(\k|[{(]|-\k)|\s*$)/
syntax match gtsFunction /\v\.@1<!<(Dirac|Weibull|abs|acos|all|any|asin|atan|atan2)>\ze\s*\(/
syntax match gtsFunction /\v\.@1<!<(ceil|constant|controllable|cos|cosh|delay|der)>\ze\s*\(/
syntax match gtsFunction /\v\.@1<!<(deviation|div|exp|exponential|floor|highest|hold)>\ze\s*\(/
syntax match gtsFunction /\v\.@1<!<(log|log10|lognormal|lookup|lowest|max|median|min)>\ze\s*\(/
syntax match gtsFunction /\v\.@1<!<(mod|noise|normal|pow|require|sin|sinh|size|sqrt)>\ze\s*\(/
syntax match gtsFunction /\v\.@1<!<(sum|tan|tanh|triangular|uniform)>\ze\s*\(/
syntax match gtsAttribute /\v<(age|at|automatic|clause|delay|description|duration)>\ze\s*\=\=@!/
syntax match gtsAttribute /\v<(expectation|exposure|faults|hidden|init|injectAt)>\ze\s*\=\=@!/
syntax match gtsAttribute /\v<(limits|lower|maxPerHour|maxProbability|maxRisk)>\ze\s*\=\=@!/
syntax match gtsAttribute /\v<(method|minOrder|policy|reset|seed|severity|stable)>\ze\s*\=\=@!/
syntax match gtsAttribute /\v<(start|step|time|upper|valid|value|when)>\ze\s*\=\=@!/

syntax region gtsString start=/"/ skip=/\\./ end=/"\|$/
syntax match gtsComment "//.*" contains=@Spell
syntax region gtsComment start="/\*" end="\*/" contains=@Spell
syntax sync ccomment gtsComment minlines=100

highlight default link gtsAttribute Identifier
highlight default link gtsComment Comment
highlight default link gtsConstant Constant
highlight default link gtsFunction Function
highlight default link gtsKeyword Keyword
highlight default link gtsNumber Number
highlight default link gtsOperator Operator
highlight default link gtsSpecial Special
highlight default link gtsString String
highlight default link gtsStructure Structure
highlight default link gtsType Type

let b:current_syntax = "gts"

#import "theme/pages.typ": *

$if(report)$
#show: report.with(title: [$title$])
$else$
#show: thesis.with(
  title: [$title$],
  subtitle: [$subtitle$],
  authors: ($for(author)$(name: [$author$], affiliations: ()),$endfor$),
)
$endif$

$body$

#import "theme/style.typ": *

$if(report)$
#show: report.with(title: [$title$])
$else$
#show: thesis.with(
  title: [$title$],
  subtitle: [$subtitle$],
  author: [$for(author)$$author$$sep$, $endfor$],
)
$endif$

$body$

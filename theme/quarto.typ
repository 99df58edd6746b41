$-- Quarto's own definitions come first, so that whatever it writes can be set; the book's look overrides them.
$numbering.typ()$

$definitions.typ()$

#import "/theme/pages.typ": *

$for(header-includes)$
$header-includes$
$endfor$

#show: $if(is-book)$thesis$else$article$endif$.with(
  title: [$title$],
  $if(subtitle)$subtitle: [$subtitle$],$endif$
  authors: (
$for(by-author)$
    (name: [$it.name.literal$], affiliations: ($for(it.affiliations)$[$if(it.department)$$it.department$, $endif$$it.name$$if(it.city)$, $it.city$$endif$$if(it.country)$, $it.country$$endif$],$endfor$$if(it.email)$[$it.email$],$endif$)),
$endfor$
  ),
  $if(date)$date: [$date$],$endif$
  $if(abstract)$abstract: [$abstract$],$endif$
  front: [$front-matter$],
  keywords: ($for(keywords)$[$it$],$endfor$),
$if(imprint)$
  imprint: (
    version: [$imprint.version$], date: [$imprint.date$], licence: [$imprint.licence$],
    released: $if(imprint.released)$datetime(year: $imprint.released.year$, month: $imprint.released.month$, day: $imprint.released.day$)$else$none$endif$,
    citable: $if(imprint.citable)$true$else$false$endif$, everywhere: $if(imprint-on-every-page)$true$else$false$endif$,
  ),
$endif$
  $if(papersize)$paper: "$papersize$",$endif$
  $if(margin)$margin: ($for(margin/pairs)$$it.key$: $it.value$, $endfor$),$endif$
  $if(mainfont)$font: "$mainfont$",$endif$
  $if(codefont)$code-font: "$codefont$",$endif$
  $if(mathfont)$math-font: "$mathfont$",$endif$
  $if(fontsize)$size: $fontsize$,$endif$
  $if(linestretch)$stretch: $linestretch$,$endif$
  $if(line-numbers)$line-numbers: true,$endif$
  $if(lang)$lang: "$lang$", region: $if(region)$"$region$"$else$none$endif$,$endif$
  lists: ($if(toc)$"contents", $endif$$if(lof)$"figures", $endif$$if(lot)$"tables", $endif$),
  depth: $toc-depth$,
  words: ($for(words/pairs)$$it.key$: [$it.value$], $endfor$),
)

$if(margin-geometry)$
#show: marginalia.setup.with(
  inner: (far: 10mm, width: 5mm, sep: 5mm), outer: (far: 12mm, width: 40mm, sep: 6mm), top: 25mm, bottom: 24mm,
)
$endif$

$for(include-before)$
$include-before$
$endfor$

$body$

$notes.typ()$

$for(include-after)$
$include-after$
$endfor$

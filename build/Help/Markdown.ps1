# Reads the small part of Markdown that the manual uses.

# Splits a page at its headings. Each section has a Level, a Title and Blocks, whose Kind is Code, Table or Text.
function Read-MarkdownSection([string] $Path) {
    $pattern = '(?m)^(?<level>#+) (?<title>.+)$' +
        '|^(?<fence>`{3,})(?<language>.*)\n(?<Code>(?s:.*?))\n?^\k<fence>$' +
        '|(?<Table>(^\|.*\n?)+)' +
        '|(?<Text>(^(?!#+ |```|\|).*\S.*\n?)+)'
    $section = $null
    foreach ($match in [regex]::Matches([IO.File]::ReadAllText($Path).ReplaceLineEndings("`n"), $pattern)) {
        $groups = $match.Groups
        if ($groups['level'].Success) {
            $section = @{ Level = $groups['level'].Length; Title = $groups['title'].Value.Trim(); Blocks = [Collections.Generic.List[hashtable]]::new() }
            $section
            continue
        }
        if (-not $section) { throw "$Path must begin with a heading." }
        $kind = $groups['Code'].Success ? 'Code' : ($groups['Table'].Success ? 'Table' : 'Text')
        $section.Blocks.Add(@{ Kind = $kind; Text = $groups[$kind].Value.TrimEnd(); Language = $groups['language'].Value })
    }
}

# The Get-Help topic of a page, given the page's file name without its extension. The overview is the landing page.
function Get-TopicName([string] $Page) {
    $Page -eq 'overview' ? 'about_TrustTools' : "about_TrustTools_$Page"
}

# Drops emphasis, backticks and link targets, and leaves the inside of code spans alone. A link to a topic names it.
function ConvertTo-PlainText([string] $Markdown) {
    $link = '!?\[(?<inner>[^\]]*)\]\((?:(?:\.\./)?(?<topic>[a-z-]+)\.md[^)\s]*|[^)\s]+)\)'
    $emphasis = '\*\*(?<inner>.+?)\*\*|(?<![\w*])\*(?<inner>\w[\w -]*)\*'
    $Markdown -replace ('(?<ticks>`+)(?<code>.+?)\k<ticks>|' + "$emphasis|$link"), {
        $topic = $_.Groups['topic'].Success ? " ($(Get-TopicName $_.Groups['topic'].Value))" : ''
        $_.Groups['code'].Success ? $_.Groups['code'].Value : (ConvertTo-PlainText $_.Groups['inner'].Value) + $topic
    }
}

# The rows of a table, header first, each an array of plain cells.
function Split-MarkdownTable([string] $Table) {
    foreach ($row in $Table -split '\n' -notmatch '^[|:\s-]*---[|:\s-]*$') {
        $cells = $row.Trim() -replace '^\||\|$' -split '(?<!\\)\|'
        , @(foreach ($cell in $cells) { ConvertTo-PlainText $cell.Trim().Replace('\|', '|') })
    }
}

# One string for each paragraph, list item, table row or listing.
function ConvertTo-Paragraph([hashtable[]] $Block) {
    foreach ($item in $Block) {
        switch ($item.Kind) {
            'Code' { $item.Text -replace '(?m)^(?=.)', '    ' }
            'Table' { foreach ($cells in Split-MarkdownTable $item.Text) { $cells -join ' | ' } }
            'Text' { foreach ($text in $item.Text -split '\n(?=\s*(?:[-*]|\d+\.) )') { ConvertTo-PlainText ($text -replace '\s*\n\s*', ' ') } }
        }
    }
}

function Read-CommandPage([string] $Path) {
    $page = @{ Description = @(); Parameters = [ordered] @{}; Outputs = @(); Notes = @(); Examples = @() }
    $part = $null
    foreach ($section in Read-MarkdownSection $Path) {
        $blocks = $section.Blocks
        if ($section.Level -eq 1) {
            $page.Name = $section.Title
            $page.Synopsis = (ConvertTo-Paragraph $blocks) -join ' '
            continue
        }

        if ($section.Level -eq 2) { $part = $section.Title }
        switch ($part) {
            'Parameters' {
                foreach ($table in $blocks.Where({ $_.Kind -eq 'Table' })) {
                    foreach ($cells in Split-MarkdownTable $table.Text | Select-Object -Skip 1) {
                        foreach ($name in [regex]::Matches($cells[0], '(?<=-)\w+')) { $page.Parameters[$name.Value] = $cells[1] }
                    }
                }
                $page.Description += @(ConvertTo-Paragraph $blocks.Where({ $_.Kind -ne 'Table' }))
            }
            'Examples' {
                if ($section.Level -eq 2) { break }
                $code, $remarks = $blocks.Where({ $_.Language -eq 'powershell' }, 'Split')
                $page.Examples += @{
                    Title   = ConvertTo-PlainText $section.Title
                    Code    = $code.Text -join "`n"
                    Remarks = @(ConvertTo-Paragraph $remarks)
                }
            }
            { $_ -in 'Description', 'Outputs' } { $page[$part] += @(ConvertTo-Paragraph $blocks) }
            default { $page.Notes += @($section.Title) + @(ConvertTo-Paragraph $blocks) }
        }
    }
    $page
}

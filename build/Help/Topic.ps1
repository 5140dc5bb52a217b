# Get-Help breaks longer lines itself, and loses their indentation.
$TopicWidth = 79

function Format-TopicText([string] $Text, [int] $Indent, [int] $LaterIndent = $Indent) {
    foreach ($line in [regex]::Matches($Text, "(?=\S)(.{1,$($TopicWidth - $LaterIndent)}|\S+)(?= |$)")) {
        ' ' * ($line.Index ? $LaterIndent : $Indent) + $line.Value
    }
}

# Columns when they fit. Otherwise each row's first cell, with the other cells below it.
function Format-TopicTable([string] $Table) {
    $rows = @(Split-MarkdownTable $Table)
    $header = $rows[0]
    $columns = 0..($header.Count - 1)
    $widths = foreach ($column in $columns) { [int] ($rows.ForEach({ $_[$column].Length }) | Measure-Object -Maximum).Maximum + 2 }
    if (2 + ($widths | Measure-Object -Sum).Sum -le $TopicWidth) {
        foreach ($cells in @($header, ($header -replace '.', '-')) + $rows[1..$rows.Count]) {
            ('    ' + -join $columns.ForEach({ $cells[$_].PadRight($widths[$_]) })).TrimEnd()
        }
        return
    }

    $title = $header.Count -gt 2 ? $header[0] : $header -join ' / '
    if ($title) { "    $title", "    $('-' * $title.Length)" }
    foreach ($cells in $rows[1..$rows.Count]) {
        Format-TopicText $cells[0] 4
        foreach ($column in $columns.Where({ $_ -and $cells[$_] })) {
            $header.Count -gt 2 ? (Format-TopicText "$($header[$column]): $($cells[$column])" 8 10) : (Format-TopicText $cells[$column] 8)
        }
    }
}

# Lays a manual page out as an about_ topic. Get-Help takes the fifth line as the synopsis.
function Format-AboutTopic([string] $Name, [string] $Path) {
    $sections = @(Read-MarkdownSection $Path)
    'TOPIC', "    $Name", '', 'SHORT DESCRIPTION', "    $(ConvertTo-PlainText $sections[0].Title)", ''
    foreach ($section in $sections) {
        $title = ConvertTo-PlainText $section.Title
        $section.Level -eq 1 ? 'LONG DESCRIPTION' : ($section.Level -eq 2 ? $title.ToUpperInvariant() : "  $title")
        foreach ($block in $section.Blocks) {
            switch ($block.Kind) {
                'Code' { (ConvertTo-Paragraph $block) -replace '(?m)^(?=.)', '    ' }
                'Table' { Format-TopicTable $block.Text }
                'Text' { foreach ($text in ConvertTo-Paragraph $block) { Format-TopicText $text 4 ($text -match '^(-|\d+\.) ' ? 4 + $Matches[0].Length : 4) } }
            }
            ''
        }
    }
}

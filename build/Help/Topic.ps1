# Lays a manual page out as an about_ topic. Get-Help takes the fifth line as the synopsis.
function Format-AboutTopic([string] $Name, [string] $Path) {
    $sections = @(Read-MarkdownSection $Path)
    'TOPIC', "    $Name", '', 'SHORT DESCRIPTION', "    $(ConvertTo-PlainText $sections[0].Title)", ''
    foreach ($section in $sections) {
        $title = ConvertTo-PlainText $section.Title
        $section.Level -eq 1 ? 'LONG DESCRIPTION' : ($section.Level -eq 2 ? $title.ToUpperInvariant() : "  $title")
        foreach ($block in $section.Blocks) {
            (ConvertTo-Paragraph $block) -replace '(?m)^(?=.)', '    '
            ''
        }
    }
}

# Writes command help in MAML, the XML that Get-Help reads. Prose comes from the pages, everything else from the cmdlets.

function Get-VisibleParameter([Management.Automation.CommandParameterSetInfo] $Set) {
    $common = [Management.Automation.Cmdlet]::CommonParameters + [Management.Automation.Cmdlet]::OptionalCommonParameters
    $Set.Parameters.Where({ $_.Name -notin $common -and $_.Attributes.DontShow -notcontains $true })
}

function Format-MamlText([string] $Element, [string[]] $Text) {
    -join $Text.ForEach({ "<$Element>$([Security.SecurityElement]::Escape($_))</$Element>" })
}

function Format-MamlParameter([Management.Automation.CommandParameterInfo] $Parameter, [string] $Meaning) {
    $type = [Nullable]::GetUnderlyingType($Parameter.ParameterType) ?? $Parameter.ParameterType
    $pipeline = @(if ($Parameter.ValueFromPipeline) { 'ByValue' }; if ($Parameter.ValueFromPipelineByPropertyName) { 'ByPropertyName' })
    $wildcards = [bool] $Parameter.Attributes.Where({ $_ -is [SupportsWildcards] })
    $choices = $type.IsEnum ? [Enum]::GetNames($type) : $Parameter.Attributes.Where({ $_ -is [ValidateSet] }).ValidValues

    '<command:parameter required="{0}" globbing="{1}" pipelineInput="{2}" position="{3}" aliases="{4}">' -f @(
        "$($Parameter.IsMandatory)".ToLowerInvariant()
        "$wildcards".ToLowerInvariant()
        $pipeline ? "True ($($pipeline -join ', '))" : 'False'
        $Parameter.Position -ge 0 ? $Parameter.Position : 'named'
        $Parameter.Aliases ? $Parameter.Aliases -join ', ' : 'none'
    )
    Format-MamlText maml:name $Parameter.Name
    "<maml:description>$(Format-MamlText maml:para $Meaning)</maml:description>"
    if ($choices) {
        "<command:parameterValueGroup>$(Format-MamlText command:parameterValue $choices)</command:parameterValueGroup>"
    }
    if ($type -ne [switch]) {
        "<command:parameterValue required=`"true`">$($type.Name)</command:parameterValue>"
    }
    "<dev:type>$(Format-MamlText maml:name $type.Name)</dev:type></command:parameter>"
}

function Format-MamlCommand([Management.Automation.CmdletInfo] $Command, [hashtable] $Page) {
    '<command:command xmlns:maml="http://schemas.microsoft.com/maml/2004/10"'
    ' xmlns:command="http://schemas.microsoft.com/maml/dev/command/2004/10" xmlns:dev="http://schemas.microsoft.com/maml/dev/2004/10">'
    '<command:details>'
    Format-MamlText command:name $Command.Name
    Format-MamlText command:verb $Command.Verb
    Format-MamlText command:noun $Command.Noun
    "<maml:description>$(Format-MamlText maml:para $Page.Synopsis)</maml:description></command:details>"
    "<maml:description>$(Format-MamlText maml:para $Page.Description)</maml:description>"

    $described = [ordered] @{}
    '<command:syntax>'
    foreach ($set in $Command.ParameterSets) {
        "<command:syntaxItem>$(Format-MamlText maml:name $Command.Name)"
        foreach ($parameter in Get-VisibleParameter $set | Sort-Object -Stable { $_.Position -lt 0 }, Position) {
            $entry = Format-MamlParameter $parameter $Page.Parameters[$parameter.Name]
            $described[$parameter.Name] ??= $entry
            $entry
        }
        '</command:syntaxItem>'
    }
    "</command:syntax><command:parameters>$($described.psbase.Values.ForEach({ $_ }))</command:parameters>"

    '<command:returnValues><command:returnValue>'
    "<dev:type>$(Format-MamlText maml:name ($Command.OutputType.Name -join ', '))</dev:type>"
    "<maml:description>$(Format-MamlText maml:para $Page.Outputs)</maml:description>"
    '</command:returnValue></command:returnValues>'
    if ($Page.Notes) {
        "<maml:alertSet><maml:alert>$(Format-MamlText maml:para $Page.Notes)</maml:alert></maml:alertSet>"
    }

    '<command:examples>'
    foreach ($example in $Page.Examples) {
        '<command:example>'
        Format-MamlText maml:title "--- $($example.Title) ---"
        Format-MamlText dev:code $example.Code
        "<dev:remarks>$(Format-MamlText maml:para $example.Remarks)</dev:remarks></command:example>"
    }
    '</command:examples></command:command>'
}

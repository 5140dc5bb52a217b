# Turns the manual into Get-Help content for the built module, which this script imports.
param(
    [Parameter(Mandatory)] [string] $Manual,
    [Parameter(Mandatory)] [string] $Destination
)

$ErrorActionPreference = 'Stop'
foreach ($part in 'Markdown', 'Maml', 'Topic') {
    . "$PSScriptRoot/$part.ps1"
}

$module = Import-Module TrustTools -PassThru
$null = New-Item $Destination -ItemType Directory -Force

$commands = foreach ($command in $module.ExportedCmdlets.Values) {
    $page = Join-Path $Manual "commands/$($command.Name).md"
    if (Test-Path -LiteralPath $page) { Format-MamlCommand $command (Read-CommandPage $page) }
}
$maml = [xml] "<helpItems schema=`"maml`" xmlns=`"http://msh`">$commands</helpItems>"
$maml.Save((Join-Path $Destination 'TrustTools.PowerShell.dll-Help.xml'))

foreach ($page in Get-ChildItem -LiteralPath $Manual -Filter '*.md') {
    $name = Get-TopicName $page.BaseName
    Format-AboutTopic $name $page.FullName | Set-Content -LiteralPath (Join-Path $Destination "$name.help.txt")
}

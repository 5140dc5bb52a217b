<#
.SYNOPSIS
Lists what scripts can depend on, one fact a line. With -Record it adds new lines to a listing, and never removes one.
#>
param([string] $Record)

$ErrorActionPreference = 'Stop'
$module = Import-Module TrustTools -PassThru

function Format-Type([type] $Type) { "$Type" -replace '\bSystem\.' }

function Get-CommandLine([Management.Automation.CmdletInfo] $Command) {
    $common = [Management.Automation.Cmdlet]::CommonParameters
    "command $Command"
    foreach ($parameter in $Command.Parameters.psbase.Values.Where{ $_.Name -notin $common }) {
        $name = "parameter $Command -$($parameter.Name)"
        "$name $(Format-Type $parameter.ParameterType)"
        $parameter.Aliases.ForEach{ "$name alias $_" }
        @($parameter.Attributes.ValidValues).Where{ $_ }.ForEach{ "$name takes $_" }
        foreach ($use in $parameter.Attributes.Where{ $_ -is [Parameter] }) {
            $set = $use.ParameterSetName -eq '__AllParameterSets' ? '' : " in $($use.ParameterSetName)"
            if ($set) { "$name$set" }
            if ($use.Mandatory) { "$name$set mandatory" }
            if ($use.Position -ge 0) { "$name$set at $($use.Position)" }
            if ($use.ValueFromPipeline) { "$name$set from the pipeline" }
            if ($use.ValueFromPipelineByPropertyName) { "$name$set from a piped property" }
        }
    }
}

function Get-TypeLine([type] $Type) {
    "type $($Type.FullName)"
    if ($Type.IsEnum) { return [enum]::GetValues($Type).ForEach{ "value $($Type.FullName).$_ = $([int] $_)" } }
    if ($Type.IsSubclassOf([Management.Automation.Cmdlet])) { return }

    $Type.GetProperties('Public, Instance, Static, DeclaredOnly').ForEach{ "property $($Type.FullName).$($_.Name) $(Format-Type $_.PropertyType)" }
    foreach ($method in $Type.GetConstructors() + $Type.GetMethods('Public, Instance, Static, DeclaredOnly').Where{ $_.Name -notmatch '^[gs]et_' }) {
        "method $($Type.FullName).$($method.Name)($($method.GetParameters().ForEach{ Format-Type $_.ParameterType } -join ', '))"
    }
}

# Decisions get their properties when they are made, so reflection cannot list them.
function Get-DecisionLine {
    $key = New-TrustKey
    $credential = New-KeyNoteAssertion -PrivateKey $key -Licensees a -Conditions 'true;'
    $decisions = @(
        New-Biscuit $key | Test-Biscuit -PublicKey $key -Authorizer 'allow if true;'
        Test-BiscuitAuthorizer -Authorizer 'allow if true;'
        Test-KeyNoteSignature $credential
        Test-KeyNoteCompliance -Policy $credential -Requester a
        Invoke-PolicyQuery 'is holds(s, a, o)' -Policy 'initially holds(s, a, o)'
        Test-QcmMember 1 -Set '{ 1 }'
    )
    foreach ($decision in $decisions) {
        $decision.psobject.Properties.Name.ForEach{ "property $($decision.pstypenames[0]).$_" }
    }
}

$context = [Runtime.Loader.AssemblyLoadContext]::All | Where-Object Name -EQ 'TrustTools'
$assemblies = @($module.ImplementingAssembly) + (Get-ChildItem "$($module.ModuleBase)/lib/TrustTools.*.dll").ForEach{ $context.LoadFromAssemblyName($_.BaseName) }
$lines = [Collections.Generic.SortedSet[string]]::new([string[]] @(
        $module.ExportedCmdlets.Values | ForEach-Object { Get-CommandLine $_ }
        $assemblies.GetExportedTypes() | ForEach-Object { Get-TypeLine $_ }
        Get-DecisionLine
        if ($Record) { Get-Content -LiteralPath $Record }
    ), [StringComparer]::Ordinal)

if ($Record) { Set-Content -LiteralPath $Record (($lines -join "`n") + "`n") -NoNewline } else { $lines }

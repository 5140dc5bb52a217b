BeforeDiscovery {
    . "$PSScriptRoot/Support/Common.ps1"
    $pages = Get-Item "$RepositoryRoot/README.md", "$RepositoryRoot/docs/*.md" | ForEach-Object { @{ Page = $_.Name; Path = $_.FullName } }
    $pagesWithCode = $pages.Where({ Select-String -LiteralPath $_.Path -Pattern '^```powershell' -Quiet })
}

BeforeAll {
    . "$PSScriptRoot/Support/Common.ps1"
    . "$RepositoryRoot/build/Help/Markdown.ps1"

    # A vault that, like SecretManagement, gives text back as a SecureString; and someone at the keyboard.
    $standIns = {
        $StandInVault = @{}
        function Set-Secret([string] $Name, [string] $Secret, [securestring] $SecureStringSecret) {
            $StandInVault[$Name] = $SecureStringSecret ?? (ConvertTo-SecureString $Secret -AsPlainText)
        }
        function Get-Secret([string] $Name) { $StandInVault[$Name] ?? $(throw "The secret $Name was not found.") }
        function Read-Host([switch] $AsSecureString) { ConvertTo-SecureString 'typed by the reader' -AsPlainText }
    }
}

Describe 'The examples of <Page>' -ForEach $pagesWithCode {
    It 'run in order and write what they say' {
        $blocks = (Read-MarkdownSection $Path).Blocks.Where({ $_.Language -eq 'powershell' }).Text
        $blocks | Should -Not -BeNullOrEmpty
        $folder = New-Item (Join-Path $TestDrive (New-Guid)) -ItemType Directory
        $shell = [powershell]::Create()
        try {
            $null = $shell.AddCommand('Import-Module').AddArgument($ModulePath).
                AddStatement().AddCommand('Set-Location').AddParameter('LiteralPath', $folder.FullName).
                AddStatement().AddScript("$standIns").Invoke()
            foreach ($code in $blocks) {
                $shell.Commands.Clear()
                $output = $shell.AddScript($code).Invoke()

                $shell.Streams.Error | Should -BeNullOrEmpty -Because $code
                $promised = @([regex]::Matches($code, '# => (.+)').ForEach({ $_.Groups[1].Value }))
                if ($promised) { $output -join "`n" | Should -BeExactly ($promised -join "`n") -Because $code }
            }
        }
        finally {
            $shell.Dispose()
        }
    }
}

Describe 'The links of <Page>' -ForEach $pages {
    It 'lead to files and headings that exist' {
        $broken = foreach ($link in [regex]::Matches((Get-Content -LiteralPath $Path -Raw), '\]\((?!https:)(?<file>[^)#\s]*)(#(?<anchor>[^)\s]+))?\)')) {
            $file, $anchor = $link.Groups['file'].Value, $link.Groups['anchor'].Value
            $target = $file ? (Join-Path (Split-Path $Path) $file) : $Path
            if (-not (Test-Path -LiteralPath $target)) { $link.Value }
            elseif ($anchor -and $anchor -notin ((Read-MarkdownSection $target).Title -replace '[^\w -]' -replace ' ', '-')) { $link.Value }
        }

        $broken | Should -BeNullOrEmpty
    }
}

Describe 'The README' {
    It 'lists every page of the manual' {
        $readme = Get-Content "$RepositoryRoot/README.md" -Raw

        (Get-ChildItem "$RepositoryRoot/docs/*.md").Name.Where({ -not $readme.Contains("](docs/$_) |") }) | Should -BeNullOrEmpty
    }
}

Describe 'The diagram on the testing page' {
    It 'is what the example above it draws' {
        Import-Module $ModulePath
        $blocks = (Read-MarkdownSection "$RepositoryRoot/docs/testing.md").Blocks
        $example = $blocks.Where({ $_.Language -eq 'powershell' -and $_.Text.Contains('Export-TrustGraph') }).Text

        $drawn = & ([scriptblock]::Create($example))

        $drawn.TrimEnd() | Should -BeExactly $blocks.Where({ $_.Language -eq 'mermaid' }).Text
    }
}

# A throwaway PostgreSQL on loopback. Dot-source this after Common.ps1.

# The folder of the server's programs, or $null. Debian keeps them off PATH.
function Find-PostgreSql {
    @(Get-Command initdb -CommandType Application -ErrorAction Ignore | ForEach-Object Source) +
    @(Resolve-Path /usr/lib/postgresql/*/bin/initdb -ErrorAction Ignore | ForEach-Object Path) |
        Split-Path | Where-Object { (Test-Path "$_/pg_ctl*") -and (Test-Path "$_/psql*") } | Select-Object -First 1
}

function Invoke-PostgreSqlProgram([pscustomobject] $Server, [string] $Name, [string[]] $ArgumentList) {
    # The server refuses to run as root.
    $file, $arguments = @(if ($Server.IsRoot) { 'runuser', '-u', 'postgres', '--' }) + (Join-Path $Server.Programs $Name) + $ArgumentList
    $start = [Diagnostics.ProcessStartInfo]::new($file, [string[]] $arguments)
    $start.WorkingDirectory = $Server.Folder
    $start.Environment['PGPASSWORD'] = $Server.Password
    $result = Invoke-TestProcess $start
    if ($result.ExitCode) { throw "$Name failed: $($result.Errors)" }
    $result.Output
}

# Starts a new server. Give it to Remove-PostgreSql in AfterAll.
function New-PostgreSql {
    $programs = Find-PostgreSql
    if (-not $programs) { throw 'The PostgreSQL server is not installed: initdb was not found.' }
    $probe = [Net.Sockets.TcpListener]::new([ipaddress]::Loopback, 0)
    $probe.Start()
    $server = [pscustomobject] @{
        Programs = $programs
        Folder   = [IO.Directory]::CreateTempSubdirectory('trusttools-postgresql-').FullName
        Port     = $probe.LocalEndpoint.Port
        User     = 'tester'
        Password = "$(New-Guid)"
        IsRoot   = $IsLinux -and [Environment]::IsPrivilegedProcess
    }
    $probe.Stop()
    try {
        Set-Content "$($server.Folder)/password" $server.Password
        if ($server.IsRoot) { chown -R postgres $server.Folder }
        $null = Invoke-PostgreSqlProgram $server initdb '-D', 'data', '-U', $server.User, '--pwfile=password', '--auth=scram-sha-256', '--encoding=UTF8', '--no-locale', '--no-sync'
        Add-Content "$($server.Folder)/data/postgresql.conf" "listen_addresses = '127.0.0.1'", "port = $($server.Port)", "unix_socket_directories = ''"
        Start-PostgreSql $server
        $server
    }
    catch {
        Remove-PostgreSql $server
        throw
    }
}

function Start-PostgreSql([pscustomobject] $Server) {
    $null = Invoke-PostgreSqlProgram $Server pg_ctl 'start', '-w', '-D', 'data', '-l', 'server.log'
}

function Stop-PostgreSql([pscustomobject] $Server, [string] $Mode = 'fast') {
    $null = Invoke-PostgreSqlProgram $Server pg_ctl 'stop', '-w', '-D', 'data', '-m', $Mode
}

function Remove-PostgreSql([pscustomobject] $Server) {
    try {
        if (Test-Path "$($Server.Folder)/data/postmaster.pid") { Stop-PostgreSql $Server immediate }
    }
    finally {
        Remove-Item -LiteralPath $Server.Folder -Recurse -Force
    }
}

function Invoke-PostgreSql([pscustomobject] $Server, [string] $Database, [string] $Sql) {
    Invoke-PostgreSqlProgram $Server psql '-XAt', '-h', '127.0.0.1', '-p', $Server.Port, '-U', $Server.User, '-d', $Database, '-c', $Sql
}

# The URL, with the password, of a new empty database.
function New-PostgreSqlDatabase([pscustomobject] $Server) {
    $name = "store_$((New-Guid).ToString('N'))"
    $null = Invoke-PostgreSql $Server postgres "CREATE DATABASE $name"
    "postgresql://$($Server.User):$($Server.Password)@127.0.0.1:$($Server.Port)/$name"
}

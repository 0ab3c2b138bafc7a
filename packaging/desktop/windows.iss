; Inno Setup 6: a per-user installer. packaging/bundle.py gives Version and Bundle.
[Setup]
AppId=org.coughlab.CoughLab
AppName=CoughLab
AppVersion={#Version}
DefaultDirName={autopf}\CoughLab
PrivilegesRequired=lowest
ChangesAssociations=yes
DisableProgramGroupPage=yes
UninstallDisplayIcon={app}\CoughLab.exe

[InstallDelete]
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Bundle}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\CoughLab"; Filename: "{app}\CoughLab.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.coughlab"; ValueType: string; ValueData: "CoughLab.Project"; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\CoughLab.Project"; ValueType: string; ValueData: "CoughLab project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\CoughLab.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\CoughLab.exe,0"
Root: HKA; Subkey: "Software\Classes\CoughLab.Project\shell\open\command"; ValueType: string; ValueData: """{app}\CoughLab.exe"" ""%1"""
Root: HKA; Subkey: "Software\Classes\.coughrate"; ValueType: string; ValueData: "CoughLab.RaterFile"; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\CoughLab.RaterFile"; ValueType: string; ValueData: "CoughLab rater file"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\CoughLab.RaterFile\DefaultIcon"; ValueType: string; ValueData: "{app}\CoughLab.exe,0"
Root: HKA; Subkey: "Software\Classes\CoughLab.RaterFile\shell\open\command"; ValueType: string; ValueData: """{app}\CoughLab.exe"" ""%1"""

[Run]
Filename: "{app}\CoughLab.exe"; Description: "Start CoughLab"; Flags: postinstall nowait skipifsilent

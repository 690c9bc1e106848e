@echo off
rem A double click installs Zancudo the first time, and opens it. Arguments run a zancudo command.
setlocal
title Zancudo
if not exist "%~dp0start.py" goto packed

rem Windows has a "python" that only opens its Store, so each one is tried.
set "PYTHON=py -3"
%PYTHON% -c "pass" <nul >nul 2>&1
if "%errorlevel%"=="0" goto run
set "PYTHON=python"
%PYTHON% -c "pass" <nul >nul 2>&1
if "%errorlevel%"=="0" goto run
echo Falta Python. Descargue el de 64 bits de https://www.python.org/downloads/ y vuelva a abrir Zancudo. 1>&2
set STATUS=1
goto finish

:packed
echo Primero extraiga toda la carpeta del archivo ZIP, y abra Zancudo desde ella. 1>&2
set STATUS=1
goto finish

:run
%PYTHON% "%~dp0start.py" %*
set STATUS=%errorlevel%

:finish
rem After a double click the window would close before the message could be read.
if not "%STATUS%"=="0" if "%~1"=="" pause
exit /b %STATUS%

' The ribbon's five commands. A user's own VBA runs them as Application.Run "CropquoteRefresh".
' An error cannot be caught across Application.Run, so none is raised: a problem is shown unless
' Application.DisplayAlerts is False, and CropquoteProblem() gives it. No macro replaces a file.
Option Explicit

Private problem As String
Private report As String

' Why the latest macro failed, or "".
Public Function CropquoteProblem() As String
    CropquoteProblem = problem
End Function

' Recalculates every open workbook, reading again the files that formulas name.
Public Sub CropquoteRefresh()
    Dim book As Object
    On Error GoTo Failed
    Begin False
    For Each book In Application.Workbooks
        If NeededFile(book) <> "" Then Done "require_file", Array(book.FullName, NeededFile(book))
    Next book
    Application.CalculateFull
    Application.Calculate ' CROPQUOTE_ERROR() may have come before the cell that failed
    Exit Sub
Failed:
    Fail Err.Description
End Sub

' Writes a ready-made workbook and opens it. With no path, it asks for one.
Public Sub CropquoteNewFromTemplate(Optional ByVal template As String = "tour", Optional ByVal path As String)
    On Error GoTo Failed
    Begin False
    If path = "" Then path = ChosenPath(template, "xlsx")
    If path = "" Then Exit Sub
    report = Done("new_workbook", Array(template, path))
    Reenter Application.Workbooks.Open(path)
    Exit Sub
Failed:
    Fail Err.Description
End Sub

' Writes a copy of the active workbook in which cropquote's formulas are replaced by their values.
Public Sub CropquoteFreezeValues(Optional ByVal path As String)
    Dim book As Object, stem As String
    On Error GoTo Failed
    Begin True
    Set book = Application.ActiveWorkbook
    stem = book.Name
    If InStrRev(stem, ".") > 0 Then stem = Left$(stem, InStrRev(stem, ".") - 1)
    If path = "" Then path = ChosenPath(stem & " values", IIf(LCase$(book.Name) Like "*.xlsm", "xlsm", "xlsx"))
    If path = "" Then Exit Sub
    Application.Calculate ' in manual mode, the cells may lag behind their inputs
    book.SaveCopyAs Done("scratch_file", Array())
    report = Done("freeze_values", Array(path))
    Exit Sub
Failed:
    Fail Err.Description
End Sub

' Shows the message behind a cell's error; by default, the active cell's.
Public Sub CropquoteExplainError(Optional ByVal cell As Object)
    Dim message As String
    On Error GoTo Failed
    Begin True
    If cell Is Nothing Then Set cell = Application.ActiveCell
    If cell Is Nothing Then Err.Raise 1000, Description:="Select a cell first."
    Set cell = CqWholeFormula(cell.Cells(1, 1))
    cell.Calculate ' an error that was stored in the file has no message yet
    message = CqCall("CROPQUOTE_ERROR", cell)
    If message = "" Then message = "This cell holds no error."
    MsgBox message, vbInformation, "Cropquote"
    Exit Sub
Failed:
    Fail Err.Description
End Sub

' Binds the active workbook's formulas to this add-in, where they show #NAME? or another computer's path.
Public Sub CropquoteRepairLinks()
    Dim book As Object, links As Variant, link As Variant
    On Error GoTo Failed
    Begin True
    Set book = Application.ActiveWorkbook
    links = book.LinkSources(xlExcelLinks)
    If IsArray(links) Then
        For Each link In links
            If LCase$(link) Like "*[\/]cropquote.xlam" And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
                Relink book, link
            End If
        Next link
    End If
    report = "Formulas entered again: " & Reenter(book) & "."
    Exit Sub
Failed:
    Fail Err.Description
End Sub

Public Sub CqRibbonClick(control As Object)
    report = ""
    Select Case control.ID
        Case "cqRefresh": CropquoteRefresh
        Case "cqFreeze": CropquoteFreezeValues
        Case "cqExplain": CropquoteExplainError
        Case "cqRepair": CropquoteRepairLinks
        Case Else: CropquoteNewFromTemplate control.Tag
    End Select
    If problem = "" And report <> "" Then MsgBox report, vbInformation, "Cropquote"
End Sub

Public Sub CqRibbonTemplates(control As Object, ByRef content As Variant)
    On Error GoTo Failed
    Begin False
    content = Done("template_menu", Array())
    Exit Sub
Failed:
    Fail Err.Description
End Sub

Private Sub Begin(ByVal needsWorkbook As Boolean)
    problem = ""
    report = ""
    If needsWorkbook And Application.ActiveWorkbook Is Nothing Then
        Err.Raise 1000, Description:="Open a workbook first, and enable editing if Excel asks."
    End If
    CqForgetFailures
    CqPython ' raises an error if it does not start
End Sub

' The file without which a workbook's results would turn into errors, if it names one.
Private Function NeededFile(ByVal book As Object) As String
    On Error Resume Next
    If book.Path <> "" Then NeededFile = book.Names("CropquoteFile").RefersToRange.Value
End Function

Private Sub Fail(ByVal message As String)
    problem = message
    If Application.DisplayAlerts Then MsgBox message, vbExclamation, "Cropquote"
End Sub

' Has Python do a task, and gives its text. Its answer is a row: whether it succeeded, then the text.
Private Function Done(ByVal task As String, ByVal given As Variant) As String
    Dim answer As Variant
    answer = CqPython().CallUDF(CQ_SERVER, task, given)
    Done = answer(UBound(answer))
    If Not answer(LBound(answer)) Then Err.Raise 1000, Description:=Done
End Function

Private Function ChosenPath(ByVal stem As String, ByVal ending As String) As String
    Dim chosen As Variant
    chosen = Application.GetSaveAsFilename(stem & "." & ending, "Excel workbook (*." & ending & "),*." & ending)
    If VarType(chosen) = vbString Then ChosenPath = chosen
End Function

' Entering the formulas again mends what this cannot, so a failure is no fault.
Private Sub Relink(ByVal book As Object, ByVal link As String)
    On Error Resume Next
    book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
End Sub

' Enters again, under their plain names, the formulas that call ours. Gives their number.
Private Function Reenter(ByVal book As Object) As Long
    Dim mode As Long, sheet As Object, defined As Object, found As Object, cell As Object
    Dim names As Variant, plain As String, refused As Long, place As String, cause As String
    names = Split(Done("formula_names", Array()), " ")
    mode = Application.Calculation
    On Error GoTo Failed
    Application.Calculation = xlCalculationManual
    For Each defined In book.Names
        plain = PlainFormula(defined.RefersTo, names)
        If plain <> "" Then defined.RefersTo = plain
    Next defined
    For Each sheet In book.Worksheets
        Set found = FormulaCells(sheet)
        If Not found Is Nothing Then
            For Each cell In found.Cells
                plain = PlainFormula(TypedFormula(cell), names)
                If plain <> "" Then
                    If Entered(cell, plain) Then
                        Reenter = Reenter + 1
                    Else
                        refused = refused + 1
                        If place = "" Then place = sheet.Name & "!" & cell.Address(False, False)
                    End If
                End If
            Next cell
        End If
    Next sheet
    If refused > 0 Then cause = "Formulas that Excel would not take again: " & refused & ", from " & place & _
        ". Unprotect the sheet, or type them again by hand."
Restore:
    On Error GoTo 0
    Application.Calculation = mode
    If cause <> "" Then Err.Raise 1000, Description:=cause
    Exit Function
Failed:
    cause = Err.Description
    Resume Restore
End Function

' SpecialCells fails on a sheet with no formula, and on a protected one.
Private Function FormulaCells(ByVal sheet As Object) As Object
    On Error Resume Next
    If sheet.ProtectContents Then
        Set FormulaCells = sheet.UsedRange
    Else
        Set FormulaCells = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    End If
End Function

' An array formula counts once, at its first cell. Excel 2019 and older have no Formula2.
Private Function TypedFormula(ByVal cell As Object) As String
    On Error Resume Next
    If Not cell.HasFormula Then Exit Function
    If cell.Address <> CqWholeFormula(cell).Cells(1, 1).Address Then Exit Function
    TypedFormula = cell.Formula
    TypedFormula = cell.Formula2
End Function

' The formula with no path before our names; "" if it calls none of them.
Private Function PlainFormula(ByVal typed As String, ByRef names As Variant) As String
    Dim known As Variant
    For Each known In names
        If InStr(1, typed, known & "(", vbTextCompare) > 0 Then
            PlainFormula = Done("plain_formula", Array(typed))
            Exit Function
        End If
    Next known
End Function

Private Function Entered(ByVal cell As Object, ByVal plain As String) As Boolean
    Dim spills As Boolean, modern As Boolean, whole As Object
    Set whole = CqWholeFormula(cell)
    On Error Resume Next
    spills = cell.HasSpill
    modern = (Err.Number = 0)
    Err.Clear
    If cell.HasArray And Not spills And (whole.Count > 1 Or Not modern) Then
        whole.FormulaArray = plain
    ElseIf modern Then
        cell.Formula2 = plain
    Else
        cell.Formula = plain
    End If
    Entered = (Err.Number = 0)
End Function

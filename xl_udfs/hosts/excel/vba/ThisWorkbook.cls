' Fills the function wizard. Excel refuses that while no workbook is visible, as when it starts,
' so it is tried again when the first one appears. A failure costs only the help texts.
Option Explicit

Private WithEvents watched As Application

Private Sub Workbook_Open()
    If Not Described() Then Set watched = Application
End Sub

Private Sub watched_WorkbookActivate(ByVal Wb As Workbook)
    Set watched = Nothing
    If Described() Then Exit Sub
    On Error Resume Next
    ThisWorkbook.IsAddin = False
    Described
    ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = True
    Wb.Activate
End Sub

Private Function Described() As Boolean
    On Error Resume Next
    CqDescribeFormulas
    Described = (Err.Number = 0)
    ThisWorkbook.Saved = True
End Function

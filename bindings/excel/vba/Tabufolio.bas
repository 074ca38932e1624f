Attribute VB_Name = "Tabufolio"
' Tabufolio for 64-bit VBA. MIT licence. tabufolio.h documents each function.
'
' - Keep tabufolio.dll beside the workbook, and call TabufolioLoad before any tbf_ function.
' - Pass an array as its first element: mean(0). Indices start at 0, and their type is LongPtr.
' - VBA stores a matrix by columns and the library by rows, so fill loadings(factor, asset) and
'   returns(asset, period) or returns(asset, scenario).
' - A String argument must be ASCII. Text comes back as an address, which TabufolioText reads.
' - An explanation or a list of orders comes back as a table, which TabufolioTable reads.
' - tbf_problem_set_start can give a slightly worse answer. An "effort" above 1 avoids that.
Option Explicit

#If Win64 Then

' Generated from tabufolio.h. To update it, run: make vba

Public Const TBF_MODULE_ABI_VERSION As Long = 2
Public Const TBF_OUTCOME_OPTIMAL As Long = 1
Public Const TBF_OUTCOME_FEASIBLE As Long = 2
Public Const TBF_OUTCOME_INFEASIBLE As Long = 3
Public Const TBF_OUTCOME_NOT_FOUND As Long = 4
Public Const TBF_STOP_COMPLETED As Long = 0
Public Const TBF_STOP_TIME_LIMIT As Long = 1
Public Const TBF_STOP_CANCELLED As Long = 2
Public Const TBF_STOP_NODE_LIMIT As Long = 3
Public Const TBF_OK As Long = 0
Public Const TBF_NULL_POINTER As Long = 1
Public Const TBF_INVALID_ARGUMENT As Long = 2
Public Const TBF_INFEASIBLE As Long = 3
Public Const TBF_NO_SOLUTION As Long = 4
Public Const TBF_OUT_OF_MEMORY As Long = 5
Public Const TBF_BUSY As Long = 6
Public Const TBF_INTERNAL_ERROR As Long = 7

Public Declare PtrSafe Function tbf_abi_version Lib "tabufolio.dll" () As Long
Public Declare PtrSafe Function tbf_version Lib "tabufolio.dll" () As LongPtr
Public Declare PtrSafe Function tbf_status_name Lib "tabufolio.dll" _
    (ByVal status As Long) As LongPtr
Public Declare PtrSafe Function tbf_problem_new Lib "tabufolio.dll" _
    (ByVal assets As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_clone Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Sub tbf_problem_free Lib "tabufolio.dll" (ByVal p As LongPtr)
Public Declare PtrSafe Function tbf_problem_error Lib "tabufolio.dll" _
    (ByVal p As LongPtr) As LongPtr
Public Declare PtrSafe Function tbf_problem_assets Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_asset_names Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef names As LongPtr, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_returns Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef mean As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_covariance Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef covariance As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_factor_model Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal factors As LongPtr, ByRef loadings As Double, _
    ByRef factor_covariance As Double, ByRef specific_variance As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_scenarios Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef returns As Double, ByVal scenarios As LongPtr, _
    ByVal assets As LongPtr, ByRef probabilities As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_start Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef weights As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_option_int Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal name As String, ByVal value As LongLong) As Long
Public Declare PtrSafe Function tbf_problem_set_option_double Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal name As String, ByVal value As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_option_string Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal name As String, ByVal value As String) As Long
Public Declare PtrSafe Function tbf_problem_set_cardinality Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal min As LongPtr, ByVal max As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_bounds Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal min_weight As Double, ByVal max_weight As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_asset_bounds Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef min_weight As Double, ByRef max_weight As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_require Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef assets As LongPtr, ByVal count As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_exclude Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef assets As LongPtr, ByVal count As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_add_group Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef assets As LongPtr, ByVal count As LongPtr, _
    ByVal min_weight As Double, ByVal max_weight As Double, ByVal min_held As LongPtr, _
    ByVal max_held As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_add_linear Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef coefficients As Double, ByVal length As LongPtr, _
    ByVal lower As Double, ByVal upper As Double) As Long
Public Declare PtrSafe Function tbf_problem_name_constraint Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal name As String) As Long
Public Declare PtrSafe Function tbf_problem_set_benchmark Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef weights As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_clear Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal part As String) As Long
Public Declare PtrSafe Function tbf_problem_set_short_bounds Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef min_size As Double, ByRef max_size As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_budget Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal min As Double, ByVal max As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_cash_return Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal rate As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_gross_limit Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal limit As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_side Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal side As String, ByVal min_weight As Double, _
    ByVal max_weight As Double, ByVal min_held As LongPtr, ByVal max_held As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_borrow_costs Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef rates As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_concentration_limit Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal threshold As Double, ByVal limit As Double) As Long
Public Declare PtrSafe Function tbf_problem_add_risk_limit Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef benchmark As Double, ByVal length As LongPtr, _
    ByVal volatility As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_holdings Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef weights As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_turnover_limit Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal limit As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_trading_costs Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef buy As Double, ByRef sell As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_trade_count_limit Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal max As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_min_trades Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef sizes As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_fixed_costs Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef costs As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_market_impact Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef coefficients As Double, ByVal length As LongPtr, _
    ByVal exponent As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_lots Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef weights As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_account Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef prices As Double, ByRef shares As Double, _
    ByRef lot_sizes As Double, ByVal length As LongPtr, ByVal cash As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_progress_callback Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal callback As LongPtr, ByVal user_data As LongPtr) As Long
Public Declare PtrSafe Function tbf_progress_value Lib "tabufolio.dll" _
    (ByVal progress As LongPtr, ByVal name As String, ByRef out As Double) As Long
Public Declare PtrSafe Function tbf_solve Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal lambda As Double, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_frontier Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef lambdas As Double, ByVal count As LongPtr, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_target_return Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef targets As Double, ByVal count As LongPtr, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_target_risk Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef volatilities As Double, ByVal count As LongPtr, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_max_sharpe Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal risk_free As Double, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_max_information_ratio Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal hurdle As Double, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_count Lib "tabufolio.dll" _
    (ByVal r As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_assets Lib "tabufolio.dll" _
    (ByVal r As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_outcome Lib "tabufolio.dll" _
    (ByVal r As LongPtr, ByVal point As LongPtr, ByRef out As Long) As Long
Public Declare PtrSafe Function tbf_result_weights Lib "tabufolio.dll" _
    (ByVal r As LongPtr, ByVal point As LongPtr, ByRef out As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_value Lib "tabufolio.dll" _
    (ByVal r As LongPtr, ByVal point As LongPtr, ByVal name As String, _
    ByRef out As Double) As Long
Public Declare PtrSafe Function tbf_result_message Lib "tabufolio.dll" _
    (ByVal r As LongPtr, ByVal point As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_stop_reason Lib "tabufolio.dll" _
    (ByVal r As LongPtr, ByRef out As Long) As Long
Public Declare PtrSafe Function tbf_result_warning_count Lib "tabufolio.dll" _
    (ByVal r As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_warning Lib "tabufolio.dll" _
    (ByVal r As LongPtr, ByVal index As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Sub tbf_result_free Lib "tabufolio.dll" (ByVal r As LongPtr)
Public Declare PtrSafe Function tbf_table_size Lib "tabufolio.dll" _
    (ByVal t As LongPtr, ByRef rows As LongPtr, ByRef columns As LongPtr) As Long
Public Declare PtrSafe Function tbf_table_column Lib "tabufolio.dll" _
    (ByVal t As LongPtr, ByVal column As LongPtr, ByRef name As LongPtr, _
    ByRef is_text As Long) As Long
Public Declare PtrSafe Function tbf_table_number Lib "tabufolio.dll" _
    (ByVal t As LongPtr, ByVal row As LongPtr, ByVal column As String, _
    ByRef out As Double) As Long
Public Declare PtrSafe Function tbf_table_text Lib "tabufolio.dll" _
    (ByVal t As LongPtr, ByVal row As LongPtr, ByVal column As String, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Sub tbf_table_free Lib "tabufolio.dll" (ByVal t As LongPtr)
Public Declare PtrSafe Function tbf_explain_assets Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef weights As Double, ByVal length As LongPtr, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_explain_factors Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef weights As Double, ByVal length As LongPtr, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_explain_constraints Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef weights As Double, ByVal length As LongPtr, ByVal goal As String, _
    ByVal level As Double, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_orders Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef weights As Double, ByVal length As LongPtr, _
    ByRef cash_left As Double, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_estimate_from_returns Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef returns As Double, ByVal periods As LongPtr, _
    ByVal assets As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_estimate_from_prices Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef prices As Double, ByVal periods As LongPtr, _
    ByVal assets As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_estimate_value Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal name As String, ByRef out As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_repaired_covariance Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef covariance As Double, ByVal length As LongPtr, _
    ByRef change As Double) As Long
Public Declare PtrSafe Function tbf_problem_returns Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef out As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_covariance Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByRef out As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_unconstrained_frontier Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal count As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_frontier_error Lib "tabufolio.dll" _
    (ByVal p As LongPtr, ByVal measure As String, ByVal axis As String, ByRef returns As Double, _
    ByRef variances As Double, ByVal count As LongPtr, ByRef reference_returns As Double, _
    ByRef reference_variances As Double, ByVal reference_count As LongPtr, _
    ByRef out As Double) As Long

' End of the generated part.

Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal path As LongPtr) As LongPtr
Private Declare PtrSafe Function MultiByteToWideChar Lib "kernel32" _
    (ByVal codePage As Long, ByVal flags As Long, ByVal source As LongPtr, _
    ByVal sourceLength As Long, ByVal target As LongPtr, ByVal targetLength As Long) As Long
Private Declare PtrSafe Function IsFinite Lib "msvcrt" Alias "_finite" (ByVal x As Double) As Long

Private Const UTF8 As Long = 65001
Private Const ERROR_NA As Long = 2042
Private library As LongPtr

' Loads tabufolio.dll from the given folder, or else from the workbook's.
Public Sub TabufolioLoad(Optional ByVal folder As String = "")
    Dim path As String
    If library <> 0 Then Exit Sub
    If folder = "" Then folder = ThisWorkbook.path
    path = folder & "\tabufolio.dll"
    library = LoadLibraryW(StrPtr(path))
    If library = 0 Then Err.Raise 53, "Tabufolio", "cannot load " & path
End Sub

' The text at an address that the library gave.
Public Function TabufolioText(ByVal address As LongPtr) As String
    Dim size As Long, buffer As String
    size = MultiByteToWideChar(UTF8, 0, address, -1, 0, 0)
    If size <= 1 Then Exit Function
    buffer = String$(size, vbNullChar)
    MultiByteToWideChar UTF8, 0, address, -1, StrPtr(buffer), size
    TabufolioText = Left$(buffer, size - 1)
End Function

' The cells of a table that the library gave, under a row of headings. A number that is not finite
' becomes #N/A. The caller still frees the table, with tbf_table_free.
Public Function TabufolioTable(ByVal t As LongPtr) As Variant
    Dim grid() As Variant, height As LongPtr, breadth As LongPtr, address As LongPtr
    Dim i As Long, j As Long, isText As Long, heading As String, figure As Double

    Check tbf_table_size(t, height, breadth)
    ReDim grid(1 To CLng(height) + 1, 1 To CLng(breadth))
    For j = 1 To CLng(breadth)
        Check tbf_table_column(t, j - 1, address, isText)
        heading = TabufolioText(address)
        grid(1, j) = heading
        For i = 1 To CLng(height)
            If isText <> 0 Then
                Check tbf_table_text(t, i - 1, heading, address)
                grid(i + 1, j) = TabufolioText(address)
            Else
                Check tbf_table_number(t, i - 1, heading, figure)
                If IsFinite(figure) <> 0 Then grid(i + 1, j) = figure Else grid(i + 1, j) = CVErr(ERROR_NA)
            End If
        Next
    Next
    TabufolioTable = grid
End Function

' A column of weights that minimise lambda * variance - (1 - lambda) * return, with exactly `held`
' assets unless that is 0. `mean` and `covariance` are ranges or arrays of numbers alone.
' A `maxShort` above 0 allows short positions, and the weights sum to `budget`.
' A failure raises vbObjectError + 512 + the status, with the cause as its description.
Public Function TabufolioWeights(ByVal mean As Variant, ByVal covariance As Variant, _
    ByVal lambda As Double, Optional ByVal held As Long = 0, _
    Optional ByVal minWeight As Double = 0, Optional ByVal maxWeight As Double = 1, _
    Optional ByVal timeLimit As Double = 10, Optional ByVal minShort As Double = 0, _
    Optional ByVal maxShort As Double = 0, Optional ByVal budget As Double = 1, _
    Optional ByVal grossLimit As Variant) As Variant

    Dim means() As Double, risks() As Double, weights() As Double
    Dim buyIns() As Double, caps() As Double, gross As Double, i As Long
    Dim p As LongPtr, r As LongPtr, reason As LongPtr
    Dim n As Long, status As Long, message As String

    means = NumbersOf(mean, "mean")
    risks = NumbersOf(covariance, "covariance")
    If held < 0 Then Fail TBF_INVALID_ARGUMENT, "held is " & held & "; it must be 0 or more"
    n = UBound(means) + 1
    ReDim weights(1 To n, 1 To 1), buyIns(0 To n - 1), caps(0 To n - 1)
    For i = 0 To n - 1
        buyIns(i) = minShort
        caps(i) = maxShort
    Next
    If Not IsMissing(grossLimit) Then gross = NumbersOf(grossLimit, "grossLimit")(0)

    TabufolioLoad
    Check tbf_problem_new(n, p)
    status = tbf_problem_set_returns(p, means(0), n)
    If status = TBF_OK Then status = tbf_problem_set_covariance(p, risks(0), UBound(risks) + 1)
    If status = TBF_OK And held > 0 Then status = tbf_problem_set_cardinality(p, held, held)
    If status = TBF_OK Then status = tbf_problem_set_bounds(p, minWeight, maxWeight)
    If status = TBF_OK And (minShort <> 0 Or maxShort <> 0) Then
        status = tbf_problem_set_short_bounds(p, buyIns(0), caps(0), n)
    End If
    If status = TBF_OK And budget <> 1 Then status = tbf_problem_set_budget(p, budget, budget)
    If status = TBF_OK And Not IsMissing(grossLimit) Then status = tbf_problem_set_gross_limit(p, gross)
    If status = TBF_OK Then status = tbf_problem_set_option_double(p, "time_limit", timeLimit)
    If status = TBF_OK Then status = tbf_solve(p, lambda, r)
    If status = TBF_OK Then
        status = tbf_result_weights(r, 0, weights(1, 1), n)
        If tbf_result_message(r, 0, reason) = TBF_OK Then message = TabufolioText(reason)
    Else
        message = TabufolioText(tbf_problem_error(p))
    End If
    tbf_result_free r
    tbf_problem_free p

    If status <> TBF_OK Then Fail status, message
    TabufolioWeights = weights
End Function

' Every item of a range or an array. An empty, text or error cell is never read as 0.
Private Function NumbersOf(ByVal source As Variant, ByVal what As String) As Double()
    Dim numbers() As Double, item As Variant, content As Variant, place As String, filled As Long
    If Not IsObject(source) And Not IsArray(source) Then source = Array(source)
    ReDim numbers(0 To 15)
    For Each item In source
        If IsObject(item) Then content = item.Value2 Else content = item
        Select Case VarType(content)
        Case vbDouble, vbSingle, vbCurrency, vbDecimal, vbByte, vbInteger, vbLong, vbLongLong
            If filled > UBound(numbers) Then ReDim Preserve numbers(0 To 2 * filled)
            numbers(filled) = content
            filled = filled + 1
        Case Else
            If IsObject(item) Then place = item.address(False, False) Else place = "item " & (filled + 1)
            Fail TBF_INVALID_ARGUMENT, what & ": " & place & " is not a number"
        End Select
    Next
    If filled = 0 Then Fail TBF_INVALID_ARGUMENT, what & " is empty"
    ReDim Preserve numbers(0 To filled - 1)
    NumbersOf = numbers
End Function

Private Sub Check(ByVal status As Long)
    If status <> TBF_OK Then Fail status, TabufolioText(tbf_status_name(status))
End Sub

Private Sub Fail(ByVal status As Long, ByVal message As String)
    Err.Raise vbObjectError + 512 + status, "Tabufolio", message
End Sub

#End If

Attribute VB_Name = "Tabufolio"
' Tabufolio for VBA 7, on 64 or 32 bits. MIT licence. tabufolio.h documents each function.
'
' - Keep tabufolio.dll beside the workbook, or tabufolio32.dll for 32-bit Office, and call
'   TabufolioLoad before any tbf_ function.
' - Pass an array as its first element: mean(0). Indices start at 0, and their type is LongPtr.
' - VBA stores a matrix by columns and the library by rows, so fill loadings(factor, asset) and
'   returns(asset, period) or returns(asset, scenario).
' - A String argument must be ASCII. Text comes back as an address, which TabufolioText reads.
' - An explanation or a list of orders comes back as a table, which TabufolioTable reads.
' - tbf_problem_set_start can give a slightly worse answer. An "effort" above 1 avoids that.
Option Explicit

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

#If Win64 Then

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

#Else

Public Declare PtrSafe Function tbf_abi_version Lib "tabufolio32.dll" _
    Alias "tbf_vba_abi_version" () As Long
Public Declare PtrSafe Function tbf_version Lib "tabufolio32.dll" _
    Alias "tbf_vba_version" () As LongPtr
Public Declare PtrSafe Function tbf_status_name Lib "tabufolio32.dll" _
    Alias "tbf_vba_status_name" (ByVal status As Long) As LongPtr
Public Declare PtrSafe Function tbf_problem_new Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_new" (ByVal assets As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_clone Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_clone" (ByVal p As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Sub tbf_problem_free Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_free" (ByVal p As LongPtr)
Public Declare PtrSafe Function tbf_problem_error Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_error" (ByVal p As LongPtr) As LongPtr
Public Declare PtrSafe Function tbf_problem_assets Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_assets" (ByVal p As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_asset_names Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_asset_names" (ByVal p As LongPtr, ByRef names As LongPtr, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_returns Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_returns" (ByVal p As LongPtr, ByRef mean As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_covariance Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_covariance" (ByVal p As LongPtr, ByRef covariance As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_factor_model Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_factor_model" (ByVal p As LongPtr, ByVal factors As LongPtr, _
    ByRef loadings As Double, ByRef factor_covariance As Double, _
    ByRef specific_variance As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_scenarios Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_scenarios" (ByVal p As LongPtr, ByRef returns As Double, _
    ByVal scenarios As LongPtr, ByVal assets As LongPtr, ByRef probabilities As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_start Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_start" (ByVal p As LongPtr, ByRef weights As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_option_int Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_option_int" (ByVal p As LongPtr, ByVal name As String, _
    ByVal value As Long) As Long
Public Declare PtrSafe Function tbf_problem_set_option_double Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_option_double" (ByVal p As LongPtr, ByVal name As String, _
    ByVal value As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_option_string Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_option_string" (ByVal p As LongPtr, ByVal name As String, _
    ByVal value As String) As Long
Public Declare PtrSafe Function tbf_problem_set_cardinality Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_cardinality" (ByVal p As LongPtr, ByVal min As LongPtr, _
    ByVal max As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_bounds Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_bounds" (ByVal p As LongPtr, ByVal min_weight As Double, _
    ByVal max_weight As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_asset_bounds Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_asset_bounds" (ByVal p As LongPtr, ByRef min_weight As Double, _
    ByRef max_weight As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_require Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_require" (ByVal p As LongPtr, ByRef assets As LongPtr, _
    ByVal count As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_exclude Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_exclude" (ByVal p As LongPtr, ByRef assets As LongPtr, _
    ByVal count As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_add_group Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_add_group" (ByVal p As LongPtr, ByRef assets As LongPtr, _
    ByVal count As LongPtr, ByVal min_weight As Double, ByVal max_weight As Double, _
    ByVal min_held As LongPtr, ByVal max_held As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_add_linear Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_add_linear" (ByVal p As LongPtr, ByRef coefficients As Double, _
    ByVal length As LongPtr, ByVal lower As Double, ByVal upper As Double) As Long
Public Declare PtrSafe Function tbf_problem_name_constraint Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_name_constraint" (ByVal p As LongPtr, ByVal name As String) As Long
Public Declare PtrSafe Function tbf_problem_set_benchmark Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_benchmark" (ByVal p As LongPtr, ByRef weights As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_clear Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_clear" (ByVal p As LongPtr, ByVal part As String) As Long
Public Declare PtrSafe Function tbf_problem_set_short_bounds Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_short_bounds" (ByVal p As LongPtr, ByRef min_size As Double, _
    ByRef max_size As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_budget Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_budget" (ByVal p As LongPtr, ByVal min As Double, _
    ByVal max As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_cash_return Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_cash_return" (ByVal p As LongPtr, ByVal rate As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_gross_limit Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_gross_limit" (ByVal p As LongPtr, ByVal limit As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_side Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_side" (ByVal p As LongPtr, ByVal side As String, _
    ByVal min_weight As Double, ByVal max_weight As Double, ByVal min_held As LongPtr, _
    ByVal max_held As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_borrow_costs Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_borrow_costs" (ByVal p As LongPtr, ByRef rates As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_concentration_limit Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_concentration_limit" (ByVal p As LongPtr, _
    ByVal threshold As Double, ByVal limit As Double) As Long
Public Declare PtrSafe Function tbf_problem_add_risk_limit Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_add_risk_limit" (ByVal p As LongPtr, ByRef benchmark As Double, _
    ByVal length As LongPtr, ByVal volatility As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_holdings Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_holdings" (ByVal p As LongPtr, ByRef weights As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_turnover_limit Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_turnover_limit" (ByVal p As LongPtr, _
    ByVal limit As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_trading_costs Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_trading_costs" (ByVal p As LongPtr, ByRef buy As Double, _
    ByRef sell As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_trade_count_limit Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_trade_count_limit" (ByVal p As LongPtr, _
    ByVal max As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_min_trades Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_min_trades" (ByVal p As LongPtr, ByRef sizes As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_fixed_costs Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_fixed_costs" (ByVal p As LongPtr, ByRef costs As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_market_impact Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_market_impact" (ByVal p As LongPtr, ByRef coefficients As Double, _
    ByVal length As LongPtr, ByVal exponent As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_lots Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_lots" (ByVal p As LongPtr, ByRef weights As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_set_account Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_account" (ByVal p As LongPtr, ByRef prices As Double, _
    ByRef shares As Double, ByRef lot_sizes As Double, ByVal length As LongPtr, _
    ByVal cash As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_progress_callback Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_progress_callback" (ByVal p As LongPtr, _
    ByVal callback As LongPtr, ByVal user_data As LongPtr) As Long
Public Declare PtrSafe Function tbf_progress_value Lib "tabufolio32.dll" _
    Alias "tbf_vba_progress_value" (ByVal progress As LongPtr, ByVal name As String, _
    ByRef out As Double) As Long
Public Declare PtrSafe Function tbf_solve Lib "tabufolio32.dll" _
    Alias "tbf_vba_solve" (ByVal p As LongPtr, ByVal lambda As Double, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_frontier Lib "tabufolio32.dll" _
    Alias "tbf_vba_solve_frontier" (ByVal p As LongPtr, ByRef lambdas As Double, _
    ByVal count As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_target_return Lib "tabufolio32.dll" _
    Alias "tbf_vba_solve_target_return" (ByVal p As LongPtr, ByRef targets As Double, _
    ByVal count As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_target_risk Lib "tabufolio32.dll" _
    Alias "tbf_vba_solve_target_risk" (ByVal p As LongPtr, ByRef volatilities As Double, _
    ByVal count As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_max_sharpe Lib "tabufolio32.dll" _
    Alias "tbf_vba_solve_max_sharpe" (ByVal p As LongPtr, ByVal risk_free As Double, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_max_information_ratio Lib "tabufolio32.dll" _
    Alias "tbf_vba_solve_max_information_ratio" (ByVal p As LongPtr, ByVal hurdle As Double, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_count Lib "tabufolio32.dll" _
    Alias "tbf_vba_result_count" (ByVal r As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_assets Lib "tabufolio32.dll" _
    Alias "tbf_vba_result_assets" (ByVal r As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_outcome Lib "tabufolio32.dll" _
    Alias "tbf_vba_result_outcome" (ByVal r As LongPtr, ByVal point As LongPtr, _
    ByRef out As Long) As Long
Public Declare PtrSafe Function tbf_result_weights Lib "tabufolio32.dll" _
    Alias "tbf_vba_result_weights" (ByVal r As LongPtr, ByVal point As LongPtr, _
    ByRef out As Double, ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_value Lib "tabufolio32.dll" _
    Alias "tbf_vba_result_value" (ByVal r As LongPtr, ByVal point As LongPtr, _
    ByVal name As String, ByRef out As Double) As Long
Public Declare PtrSafe Function tbf_result_message Lib "tabufolio32.dll" _
    Alias "tbf_vba_result_message" (ByVal r As LongPtr, ByVal point As LongPtr, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_stop_reason Lib "tabufolio32.dll" _
    Alias "tbf_vba_result_stop_reason" (ByVal r As LongPtr, ByRef out As Long) As Long
Public Declare PtrSafe Function tbf_result_warning_count Lib "tabufolio32.dll" _
    Alias "tbf_vba_result_warning_count" (ByVal r As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_result_warning Lib "tabufolio32.dll" _
    Alias "tbf_vba_result_warning" (ByVal r As LongPtr, ByVal index As LongPtr, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Sub tbf_result_free Lib "tabufolio32.dll" _
    Alias "tbf_vba_result_free" (ByVal r As LongPtr)
Public Declare PtrSafe Function tbf_table_size Lib "tabufolio32.dll" _
    Alias "tbf_vba_table_size" (ByVal t As LongPtr, ByRef rows As LongPtr, _
    ByRef columns As LongPtr) As Long
Public Declare PtrSafe Function tbf_table_column Lib "tabufolio32.dll" _
    Alias "tbf_vba_table_column" (ByVal t As LongPtr, ByVal column As LongPtr, _
    ByRef name As LongPtr, ByRef is_text As Long) As Long
Public Declare PtrSafe Function tbf_table_number Lib "tabufolio32.dll" _
    Alias "tbf_vba_table_number" (ByVal t As LongPtr, ByVal row As LongPtr, _
    ByVal column As String, ByRef out As Double) As Long
Public Declare PtrSafe Function tbf_table_text Lib "tabufolio32.dll" _
    Alias "tbf_vba_table_text" (ByVal t As LongPtr, ByVal row As LongPtr, _
    ByVal column As String, ByRef out As LongPtr) As Long
Public Declare PtrSafe Sub tbf_table_free Lib "tabufolio32.dll" _
    Alias "tbf_vba_table_free" (ByVal t As LongPtr)
Public Declare PtrSafe Function tbf_explain_assets Lib "tabufolio32.dll" _
    Alias "tbf_vba_explain_assets" (ByVal p As LongPtr, ByRef weights As Double, _
    ByVal length As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_explain_factors Lib "tabufolio32.dll" _
    Alias "tbf_vba_explain_factors" (ByVal p As LongPtr, ByRef weights As Double, _
    ByVal length As LongPtr, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_explain_constraints Lib "tabufolio32.dll" _
    Alias "tbf_vba_explain_constraints" (ByVal p As LongPtr, ByRef weights As Double, _
    ByVal length As LongPtr, ByVal goal As String, ByVal level As Double, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_orders Lib "tabufolio32.dll" _
    Alias "tbf_vba_orders" (ByVal p As LongPtr, ByRef weights As Double, _
    ByVal length As LongPtr, ByRef cash_left As Double, ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_estimate_from_returns Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_estimate_from_returns" (ByVal p As LongPtr, ByRef returns As Double, _
    ByVal periods As LongPtr, ByVal assets As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_estimate_from_prices Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_estimate_from_prices" (ByVal p As LongPtr, ByRef prices As Double, _
    ByVal periods As LongPtr, ByVal assets As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_estimate_value Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_estimate_value" (ByVal p As LongPtr, ByVal name As String, _
    ByRef out As Double) As Long
Public Declare PtrSafe Function tbf_problem_set_repaired_covariance Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_set_repaired_covariance" (ByVal p As LongPtr, _
    ByRef covariance As Double, ByVal length As LongPtr, ByRef change As Double) As Long
Public Declare PtrSafe Function tbf_problem_returns Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_returns" (ByVal p As LongPtr, ByRef out As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_problem_covariance Lib "tabufolio32.dll" _
    Alias "tbf_vba_problem_covariance" (ByVal p As LongPtr, ByRef out As Double, _
    ByVal length As LongPtr) As Long
Public Declare PtrSafe Function tbf_solve_unconstrained_frontier Lib "tabufolio32.dll" _
    Alias "tbf_vba_solve_unconstrained_frontier" (ByVal p As LongPtr, ByVal count As LongPtr, _
    ByRef out As LongPtr) As Long
Public Declare PtrSafe Function tbf_frontier_error Lib "tabufolio32.dll" _
    Alias "tbf_vba_frontier_error" (ByVal p As LongPtr, ByVal measure As String, _
    ByVal axis As String, ByRef returns As Double, ByRef variances As Double, _
    ByVal count As LongPtr, ByRef reference_returns As Double, _
    ByRef reference_variances As Double, ByVal reference_count As LongPtr, _
    ByRef out As Double) As Long

#End If

' End of the generated part.

Private Declare PtrSafe Function GetModuleHandleW Lib "kernel32" (ByVal name As LongPtr) As LongPtr
Private Declare PtrSafe Function GetFileAttributesW Lib "kernel32" (ByVal path As LongPtr) As Long
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal path As LongPtr) As LongPtr
Private Declare PtrSafe Function MultiByteToWideChar Lib "kernel32" _
    (ByVal codePage As Long, ByVal flags As Long, ByVal source As LongPtr, _
    ByVal sourceLength As Long, ByVal target As LongPtr, ByVal targetLength As Long) As Long
Private Declare PtrSafe Sub RtlMoveMemory Lib "kernel32" _
    (ByRef target As Long, ByRef source As Double, ByVal size As LongPtr)
Private Declare PtrSafe Function RegOpenKeyW Lib "advapi32" _
    (ByVal key As LongPtr, ByVal subKey As LongPtr, ByRef opened As LongPtr) As Long
Private Declare PtrSafe Function RegEnumKeyW Lib "advapi32" _
    (ByVal key As LongPtr, ByVal index As Long, ByVal name As LongPtr, ByVal size As Long) As Long
Private Declare PtrSafe Function RegGetValueW Lib "advapi32" _
    (ByVal key As LongPtr, ByVal subKey As LongPtr, ByVal name As LongPtr, ByVal flags As Long, _
    ByVal kind As LongPtr, ByVal data As LongPtr, ByRef size As Long) As Long
Private Declare PtrSafe Function RegCloseKey Lib "advapi32" (ByVal key As LongPtr) As Long

#If Win64 Then
Private Const DLL_NAME As String = "tabufolio.dll"
#Else
Private Const DLL_NAME As String = "tabufolio32.dll"
#End If
Private Const UTF8 As Long = 65001
Private Const ERROR_NA As Long = 2042
Private Const FILE_NOT_FOUND As Long = 53
Private Const INVALID_FILE_ATTRIBUTES As Long = -1
Private Const TYPE_LONGLONG As Long = 20 ' vbLongLong, which is for 64-bit VBA alone
Private Const EXPONENT_BITS As Long = &H7FF00000 ' in the upper half of a Double
Private Const HKEY_CURRENT_USER As Long = &H80000001
Private Const RRF_RT_REG_SZ As Long = 2
Private Const REGISTRY_TEXT_LENGTH As Long = 2048
Private Const ONEDRIVE_KEY As String = "Software\SyncEngines\Providers\OneDrive"

' Loads the DLL from the given folder. With none, it tries the workbook's folder and then the
' user's folder of add-ins. It does nothing if the DLL is loaded.
Public Sub TabufolioLoad(Optional ByVal folder As String = "")
    Dim causes As String
    ' Windows is asked, because a reset clears VBA's variables and leaves the DLL loaded.
    If GetModuleHandleW(StrPtr(DLL_NAME)) <> 0 Then Exit Sub
    If folder <> "" Then
        If LoadsFrom(folder, causes) Then Exit Sub
    Else
        If ThisWorkbook.path = "" Then
            causes = "; the workbook is not saved"
        ElseIf LoadsFrom(ThisWorkbook.path, causes) Then
            Exit Sub
        End If
        If LoadsFrom(Application.UserLibraryPath, causes) Then Exit Sub
    End If
    Err.Raise FILE_NOT_FOUND, "Tabufolio", "cannot load " & DLL_NAME & causes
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
                If IsFinite(figure) Then grid(i + 1, j) = figure Else grid(i + 1, j) = CVErr(ERROR_NA)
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
    ' For Each takes a range such as rng.Columns(2) or rng.Rows(1) by columns or rows, not by cells.
    If TypeName(source) = "Range" Then Set source = source.Cells
    ReDim numbers(0 To 15)
    For Each item In source
        If IsObject(item) Then content = item.Value2 Else content = item
        Select Case VarType(content)
        Case vbDouble, vbSingle, vbCurrency, vbDecimal, vbByte, vbInteger, vbLong, TYPE_LONGLONG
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

Private Function IsFinite(ByRef x As Double) As Boolean
    Dim halves(0 To 1) As Long
    RtlMoveMemory halves(0), x, LenB(x)
    IsFinite = (halves(1) And EXPONENT_BITS) <> EXPONENT_BITS
End Function

' Whether the DLL loads from a folder. If not, the reason is added to `causes`.
Private Function LoadsFrom(ByVal folder As String, ByRef causes As String) As Boolean
    Dim path As String
    LoadsFrom = False
    If InStr(folder, "://") > 0 Then path = FolderOnDisk(folder) Else path = folder
    If path = "" Then
        causes = causes & "; no copy of " & folder & " was found on this computer"
        Exit Function
    End If
    path = EndingIn(path, "\") & DLL_NAME
    If LoadLibraryW(StrPtr(path)) <> 0 Then
        LoadsFrom = True
    Else
        causes = causes & "; " & path & " gave Windows error " & Err.LastDllError
    End If
End Function

' OneDrive's copy of the workbook's folder, or of one below it, given its URL. Otherwise "".
Private Function FolderOnDisk(ByVal url As String) As String
    Dim book As String, synced As String
    FolderOnDisk = ""
    url = PlainUrl(url)
    book = PlainUrl(ThisWorkbook.path)
    If Not BeginsWith(url, book) Then Exit Function
    synced = WorkbookFolderOnDisk(book)
    If synced <> "" Then FolderOnDisk = synced & Replace(Mid$(url, Len(book) + 1), "/", "\")
End Function

' A synced folder may stand for any level below its library's URL: a personal URL begins with the
' account's number, and SharePoint syncs single folders. So levels are dropped from the front until
' the workbook's file is there. Of several such folders, that with the longest match is taken.
Private Function WorkbookFolderOnDisk(ByVal url As String) As String
    Dim entry As Variant, pair As Variant, rest As String, folder As String, longest As Long
    WorkbookFolderOnDisk = ""
    longest = -1
    For Each entry In Split(SyncedFolders(), vbLf)
        pair = Split(entry, vbTab)
        If BeginsWith(url, PlainUrl(pair(0))) Then
            rest = Mid$(url, Len(PlainUrl(pair(0))) + 1)
            Do While Len(rest) > longest
                folder = EndingIn(pair(1), "\") & Replace(rest, "/", "\")
                If FileExists(folder & ThisWorkbook.name) Then
                    WorkbookFolderOnDisk = folder
                    longest = Len(rest)
                End If
                If rest = "" Then Exit Do
                rest = Mid$(rest, InStr(rest, "/") + 1)
            Loop
        End If
    Next
End Function

' A line for each folder that OneDrive syncs: the URL of its library, a tab, and its path.
Private Function SyncedFolders() As String
    Dim key As LongPtr, index As Long, subKey As String, url As String, path As String, found As String
    If RegOpenKeyW(HKEY_CURRENT_USER, StrPtr(ONEDRIVE_KEY), key) <> 0 Then Exit Function
    subKey = String$(REGISTRY_TEXT_LENGTH, vbNullChar)
    Do While RegEnumKeyW(key, index, StrPtr(subKey), Len(subKey)) = 0
        url = RegistryText(key, subKey, "UrlNamespace")
        path = RegistryText(key, subKey, "MountPoint")
        If url <> "" And path <> "" Then found = found & vbLf & url & vbTab & path
        index = index + 1
    Loop
    RegCloseKey key
    SyncedFolders = Mid$(found, Len(vbLf) + 1)
End Function

' "" if there is no such value.
Private Function RegistryText(ByVal key As LongPtr, ByVal subKey As String, ByVal valueName As String) As String
    Dim buffer As String, size As Long
    buffer = String$(REGISTRY_TEXT_LENGTH, vbNullChar)
    size = LenB(buffer)
    If RegGetValueW(key, StrPtr(subKey), StrPtr(valueName), RRF_RT_REG_SZ, 0, StrPtr(buffer), size) = 0 Then
        RegistryText = Left$(buffer, InStr(buffer, vbNullChar) - 1)
    End If
End Function

' With forward slashes, one at the end, and the characters that OneDrive may escape.
Private Function PlainUrl(ByVal url As String) As String
    url = Replace(Replace(Replace(url, "%20", " "), "%23", "#"), "%25", "%")
    PlainUrl = EndingIn(Replace(url, "\", "/"), "/")
End Function

Private Function FileExists(ByVal path As String) As Boolean
    FileExists = GetFileAttributesW(StrPtr(path)) <> INVALID_FILE_ATTRIBUTES
End Function

Private Function BeginsWith(ByVal whole As String, ByVal prefix As String) As Boolean
    BeginsWith = StrComp(Left$(whole, Len(prefix)), prefix, vbTextCompare) = 0
End Function

Private Function EndingIn(ByVal path As String, ByVal separator As String) As String
    If Right$(path, 1) = separator Then EndingIn = path Else EndingIn = path & separator
End Function

Private Sub Check(ByVal status As Long)
    If status <> TBF_OK Then Fail status, TabufolioText(tbf_status_name(status))
End Sub

Private Sub Fail(ByVal status As Long, ByVal message As String)
    Err.Raise vbObjectError + 512 + status, "Tabufolio", message
End Sub

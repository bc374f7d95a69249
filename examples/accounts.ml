let unpaid db =
  let paid = Db.payments db in
  List.filter (fun invoice -> not (List.mem invoice paid)) (Db.invoices db)

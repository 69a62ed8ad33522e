;;; sbcl --script read.lisp FILE reads every datum and keeps none.
(with-open-file (in (car (last sb-ext:*posix-argv*)) :external-format :utf-8)
  (loop until (eq (read in nil in) in)))

;;; A leak, a shared vector, weak tables of each kind, and objects that only the runtime's own ways reach.
(defstruct session id name)
(defvar *sessions* (make-hash-table))
(defun leak (from to)
  (loop for id from from below to
        do (setf (gethash id *sessions*) (make-session :id id :name (format nil "user ~d" id)))))
(compile 'leak)
(leak 0 150000)
(defvar *guests* (loop for id below 100 collect (make-session :id id)))
(defstruct link before after (load (make-array 20 :initial-element 0)))
(defvar *head* (make-link))
(defvar *tail* *head*)
(dotimes (count 30000) (setf *tail* (setf (link-after *tail*) (make-link :before *tail*))))
(defclass account () (a b c d))
(defvar *accounts* (loop repeat 10 collect (make-instance 'account)))
(defstruct extinct)
(defvar *left* (list (make-array 300000 :initial-element 0)))
(defvar *right* (list (first *left*)))
(defvar |*<img src=x onerror=alert(1)></script>*| (make-array 200000 :initial-element "</script><b>"))

(defstruct on-nil) (defstruct in-name) (defstruct by-key) (defstruct by-value) (defstruct by-either) (defstruct weakly)
(setf (get nil :k) (list (make-on-nil)))
#+sbcl
(progn
  (defvar *named* (sb-impl::set-closure-name (funcall (compile nil '(lambda (a b) (lambda () (cons a b)))) 1 2) t (make-in-name)))
  (defvar *anchor* (list 1))
  (defvar *kept* (make-weakly))
  (defvar *pointer* (sb-ext:make-weak-pointer *kept*))
  (defvar *tables* (loop for kind in '(:key :value :key-or-value :key-and-value) collect (make-hash-table :weakness kind)))
  (setf (gethash *anchor* (first *tables*)) (make-by-key)
        (gethash (make-by-value) (second *tables*)) *anchor*
        (gethash (make-by-either) (third *tables*)) *anchor*
        (gethash *anchor* (fourth *tables*)) *kept*))

#+sbcl
(defun leak-bytes ()
  (let ((size (or (find-symbol "PRIMITIVE-OBJECT-SIZE" :sb-ext) (find-symbol "PRIMITIVE-OBJECT-SIZE" :sb-vm))))
    (+ (loop for part in (list *sessions* (sb-impl::hash-table-pairs *sessions*)
                               (sb-impl::hash-table-index-vector *sessions*) (sb-impl::hash-table-next-vector *sessions*))
             sum (funcall size part))
       (loop for session being the hash-values of *sessions*
             sum (+ (funcall size session) (funcall size (session-name session)))))))

;;; Leaks with several owners, or with an owner that is no variable.
(defpackage :shop (:use :cl))
(in-package :shop)
(defstruct order id (state :open) (note (make-array 6 :initial-element 0)))
(defvar *by-id* (make-hash-table))
(defvar *queue* (make-array 0 :adjustable t :fill-pointer t))
(dotimes (id 40000) (vector-push-extend (setf (gethash id *by-id*) (make-order :id id)) *queue*))
(defvar *latest* (gethash 39999 *by-id*))

(dotimes (id 60000) (intern (format nil "FIELD-~d" id) :keyword))

(defstruct widget)
(defgeneric draw (widget))
(dotimes (id 30) (eval `(defmethod draw ((widget (eql ',(make-widget)))) ,id)))

(defstruct in-class) (defstruct in-condition)
(defclass registry () ((name :initform "main") (members :allocation :class :initform nil)))
(setf (slot-value (make-instance 'registry) 'members) (list (make-in-class)))
(defvar *registry* (make-instance 'registry))
(define-condition refused (error) ((request :initarg :request) (code :initarg :code)))
(defvar *failure* (make-condition 'refused :code 7 :request (make-in-condition)))

(defvar *pages* (loop repeat 300 collect (make-array 1000 :initial-element 0)))
(defvar *index* (coerce *pages* 'vector))
(defvar *blanks* (loop for used below 300 collect (make-array 1000 :element-type 'character :fill-pointer used)))

(defpackage :manual (:use :cl))
(in-package :manual)
(defvar *table* (make-array 100000 :initial-element 0) #.(make-string 20000 :initial-element #\v))
(defun twice (x) #.(make-string 30000 :initial-element #\f) (* 2 x))
(in-package :cl-user)
